# Bundles plugins/webmap, for server/api/routes/map.cpp to compile in.
function(didban_webmap target)
    find_program(NODE node REQUIRED)
    find_program(NPM npm REQUIRED)
    set(source ${PROJECT_SOURCE_DIR}/plugins/webmap)
    set(output ${PROJECT_BINARY_DIR}/webmap)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${source}/src/*)

    set(installed ${source}/node_modules/.installed)
    add_custom_command(
        OUTPUT ${installed}
        COMMAND ${NPM} ci --include=dev --prefer-offline --loglevel=error
        COMMAND ${CMAKE_COMMAND} -E touch ${installed}
        DEPENDS ${source}/package-lock.json
        WORKING_DIRECTORY ${source}
        COMMENT "Installing the web map's packages"
        VERBATIM)
    add_custom_command(
        OUTPUT ${output}/map_files.inc
        COMMAND ${NODE} build.js ${output}
        DEPENDS ${installed} ${source}/build.js ${sources} ${PROJECT_SOURCE_DIR}/data/terms.csv
        WORKING_DIRECTORY ${source}
        COMMENT "Bundling the web map"
        VERBATIM)
    add_custom_target(webmap DEPENDS ${output}/map_files.inc)
    add_dependencies(${target} webmap)
    set_source_files_properties(api/routes/map.cpp PROPERTIES
        INCLUDE_DIRECTORIES ${output}
        OBJECT_DEPENDS ${output}/map_files.inc)
endfunction()

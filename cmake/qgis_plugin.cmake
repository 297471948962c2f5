# Zips plugins/qgis/didban and data/terms.csv as build/didban-qgis.zip, for server/api/routes/plugin.cpp to compile in.
function(didban_qgis_plugin target)
    set(source ${PROJECT_SOURCE_DIR}/plugins/qgis)
    set(archive ${PROJECT_BINARY_DIR}/didban-qgis.zip)
    set(staging ${PROJECT_BINARY_DIR}/qgis)
    set(terms ${PROJECT_SOURCE_DIR}/data/terms.csv)
    set(packed_terms didban/language/terms.csv)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${source} ${source}/*.py ${source}/*.svg ${source}/*.txt)
    list(TRANSFORM files PREPEND ${source}/ OUTPUT_VARIABLE paths)
    add_custom_command(
        OUTPUT ${archive}
        COMMAND ${CMAKE_COMMAND} -E copy_directory ${source} ${staging}
        COMMAND ${CMAKE_COMMAND} -E copy ${terms} ${staging}/${packed_terms}
        COMMAND ${CMAKE_COMMAND} -E chdir ${staging}
            ${CMAKE_COMMAND} -E tar cf ${archive} --format=zip --mtime=2025-01-01 ${files} ${packed_terms}
        DEPENDS ${paths} ${terms}
        COMMENT "Zipping the QGIS plugin"
        VERBATIM)
    add_custom_target(qgis_plugin DEPENDS ${archive})
    add_dependencies(${target} qgis_plugin)
    set_source_files_properties(api/routes/plugin.cpp PROPERTIES
        COMPILE_DEFINITIONS "DIDBAN_PLUGIN_ZIP=\"${archive}\""
        OBJECT_DEPENDS ${archive})
endfunction()

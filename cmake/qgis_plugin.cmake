# Zips plugins/qgis/didban as build/didban-qgis.zip, for server/api/routes/plugin.cpp to compile in.
function(didban_qgis_plugin target)
    set(source ${PROJECT_SOURCE_DIR}/plugins/qgis)
    set(archive ${PROJECT_BINARY_DIR}/didban-qgis.zip)
    file(GLOB files CONFIGURE_DEPENDS RELATIVE ${source} ${source}/didban/*.*)
    list(TRANSFORM files PREPEND ${source}/ OUTPUT_VARIABLE paths)
    add_custom_command(
        OUTPUT ${archive}
        COMMAND ${CMAKE_COMMAND} -E tar cf ${archive} --format=zip --mtime=2025-01-01 ${files}
        DEPENDS ${paths}
        WORKING_DIRECTORY ${source}
        COMMENT "Zipping the QGIS plugin"
        VERBATIM)
    add_custom_target(qgis_plugin DEPENDS ${archive})
    add_dependencies(${target} qgis_plugin)
    set_source_files_properties(api/routes/plugin.cpp PROPERTIES
        COMPILE_DEFINITIONS "DIDBAN_PLUGIN_ZIP=\"${archive}\""
        OBJECT_DEPENDS ${archive})
endfunction()

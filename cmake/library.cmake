# Makes the folder server/NAME a library. Its headers are reachable as "NAME/..." only through a link that
# belongs to this target, so including a folder that is not among USES fails to build.
# EXCEPT names a subfolder that is a library of its own.
function(didban_library folder)
    cmake_parse_arguments(ARG "" "EXCEPT" "USES;PRIVATE" ${ARGN})
    get_filename_component(name ${folder} NAME)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/server/${folder}/*.cpp)
    list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
    if(ARG_EXCEPT)
        list(FILTER sources EXCLUDE REGEX "/server/${folder}/${ARG_EXCEPT}/")
    endif()
    add_library(didban_${name} STATIC ${sources})
    set(include_root ${PROJECT_BINARY_DIR}/include/${name})
    get_filename_component(parent ${include_root}/${folder} DIRECTORY)
    file(MAKE_DIRECTORY ${parent})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/server/${folder} ${include_root}/${folder} SYMBOLIC)
    target_include_directories(didban_${name} PUBLIC ${include_root})
    list(TRANSFORM ARG_USES PREPEND didban_)
    target_link_libraries(didban_${name} PUBLIC ${ARG_USES} fmt::fmt PRIVATE ${ARG_PRIVATE})

    # Reading headers takes most of a build, so files are compiled several at once. The twin, which is built
    # only on request, gives editors and linters a command for each file.
    set_target_properties(didban_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10 EXPORT_COMPILE_COMMANDS OFF)
    add_library(didban_${name}_files OBJECT EXCLUDE_FROM_ALL ${sources})
    target_link_libraries(didban_${name}_files PRIVATE didban_${name} ${ARG_PRIVATE})
endfunction()

# Compiles files into the program, for util/embedded.hpp.
function(didban_embed)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${ARGN})
    set(rows "")
    foreach(file ${files})
        file(READ ${PROJECT_SOURCE_DIR}/${file} text)
        string(APPEND rows "{\"${file}\", R\"didban(${text})didban\"},\n")
        set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${file})
    endforeach()
    file(WRITE ${PROJECT_BINARY_DIR}/embedded.new "${rows}")
    file(COPY_FILE ${PROJECT_BINARY_DIR}/embedded.new ${PROJECT_BINARY_DIR}/embedded_files.inc ONLY_IF_DIFFERENT)
    set_source_files_properties(util/embedded.cpp PROPERTIES INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR})
endfunction()

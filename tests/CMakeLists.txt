find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

# One test program for each folder that mirrors a library.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
foreach(name ${folders})
    if(TARGET didban_${name})
        file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
        if(NOT sources)
            continue()
        endif()
        add_executable(test_${name} ${sources})
        # Unoptimised test code builds in half the time.
        target_compile_options(test_${name} PRIVATE -O0)
        target_compile_definitions(test_${name} PRIVATE DIDBAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
        target_include_directories(test_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
        target_link_libraries(test_${name} didban_${name} didban_geo GTest::gmock_main rapidcheck)
        add_test(NAME ${name} COMMAND test_${name} --gtest_brief=1)
        set_tests_properties(${name} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1403")
    endif()
endforeach()

# The coverage tests take their units from the town of the dispatch tests.
target_link_libraries(test_files didban_dispatch)

add_subdirectory(fuzz)
add_executable(bench_probe benchmarks/probe.cpp benchmarks/workload.cpp)
target_link_libraries(bench_probe didban_ingest didban_layers)

file(GLOB fleet_days CONFIGURE_DEPENDS benchmarks/fleet_days/*.cpp)
add_executable(bench_fleet_days ${fleet_days})
target_link_libraries(bench_fleet_days didban_store)

add_executable(bench_centre_day benchmarks/centre_day/centre.cpp benchmarks/centre_day/main.cpp)
target_link_libraries(bench_centre_day didban_store didban_mqtt)

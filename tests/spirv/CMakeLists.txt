find_package(SPIRV-Tools REQUIRED)

add_executable(scoria-spirv-tests rig.cpp refusal_test.cpp limits_test.cpp control_flow_test.cpp math_test.cpp
               pointer_test.cpp sharing_test.cpp)
target_link_libraries(scoria-spirv-tests PRIVATE scoria_engine scoria_test_main scoria_warnings SPIRV-Tools-static)
scoria_add_cases(spirv scoria-spirv-tests)

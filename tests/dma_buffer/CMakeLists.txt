# Few CI machines have /dev/udmabuf, so the driver's test of dma-bufs also runs on a stand-in for it.
add_library(scoria_fake_udmabuf MODULE fake_udmabuf.cpp)
target_link_libraries(scoria_fake_udmabuf PRIVATE scoria_warnings)
if(TARGET scoria_icd AND NOT CMAKE_CROSSCOMPILING AND NOT SCORIA_SANITIZE)
    add_test(NAME dma-buffer-stand-in COMMAND scoria-driver-tests [dma-buf] --warn NoTests)
    set(environment ${on_this_driver} LD_PRELOAD=set:$<TARGET_FILE:scoria_fake_udmabuf>)
    set_tests_properties(dma-buffer-stand-in PROPERTIES ENVIRONMENT_MODIFICATION "${environment}")
endif()

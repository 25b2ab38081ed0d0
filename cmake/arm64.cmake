# A toolchain file that cross-compiles for 64-bit ARM Linux with Debian's compiler. docs/arm64.md describes its use.

set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)

cmake_path(SET default_root NORMALIZE ${CMAKE_CURRENT_LIST_DIR}/../build-arm64/root)
set(SCORIA_ARM64_ROOT ${default_root} CACHE PATH "Debian's arm64 packages, unpacked, as `scripts/arm64` does it")
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES SCORIA_ARM64_ROOT)

set(CMAKE_SYSROOT ${SCORIA_ARM64_ROOT})
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
set(ENV{PKG_CONFIG_SYSROOT_DIR} ${CMAKE_SYSROOT})
set(ENV{PKG_CONFIG_LIBDIR} ${CMAKE_SYSROOT}/usr/lib/aarch64-linux-gnu/pkgconfig:${CMAKE_SYSROOT}/usr/share/pkgconfig)
# The host's llvm-config names the same files, which lie under this folder.
set(SCORIA_LLVM_ROOT ${CMAKE_SYSROOT})

set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64 -cpu cortex-a72 -L ${CMAKE_SYSROOT})

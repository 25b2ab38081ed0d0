#include "icd/wsi/shared_library.hpp"

#include "icd/api.hpp"

#include <dlfcn.h>

namespace scoria {
namespace {

void* require(void* found) {
    if (found == nullptr) {
        const char* reason = dlerror();
        throw Error(VK_ERROR_INITIALIZATION_FAILED,
                    std::string("cannot load a library: ") + (reason != nullptr ? reason : "a symbol is null"));
    }
    return found;
}

} // namespace

SharedLibrary::SharedLibrary(const char* name) : handle_(require(dlopen(name, RTLD_NOW | RTLD_LOCAL))) {}

void* SharedLibrary::address(const char* symbol) const {
    return require(dlsym(handle_, symbol));
}

} // namespace scoria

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

/// The tarball brings copies of some libraries, under names that no application uses, for a system that has none.
void* openLibrary(const char* name) {
    constexpr int kFlags = RTLD_NOW | RTLD_LOCAL;
    if (void* library = dlopen(name, kFlags)) {
        return library;
    }
    void* copy = dlopen(std::string(name).insert(std::string_view("lib").size(), "scoria-").c_str(), kFlags);
    // Failing again makes the error name the library that the user can install.
    return copy != nullptr ? copy : dlopen(name, kFlags);
}

} // namespace

SharedLibrary::SharedLibrary(const char* name) : handle_(require(openLibrary(name))) {}

void* SharedLibrary::address(const char* symbol) const {
    return require(dlsym(handle_, symbol));
}

} // namespace scoria

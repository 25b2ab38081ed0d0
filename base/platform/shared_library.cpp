#include "base/platform/shared_library.hpp"

#include "base/error.hpp"

#include <dlfcn.h>
#include <link.h>

#include <array>
#include <climits>
#include <cstdlib>

namespace scoria {
namespace {

using Path = std::array<char, PATH_MAX>;

Path findOwnPath() {
    static const char anchor = 0;
    Dl_info info = {};
    link_map* object = nullptr;
    dladdr1(&anchor, &info, reinterpret_cast<void**>(&object), RTLD_DL_LINKMAP);
    const bool isProgram = object == nullptr || object->l_name[0] == '\0';
    Path path = {};
    return realpath(isProgram ? "/proc/self/exe" : object->l_name, path.data()) != nullptr ? path : Path{};
}

/// Found as the driver is loaded, since its path may be relative and the process may change its folder later.
const Path kOwnPath = findOwnPath();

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
    if (void* library = dlopen(name, kFlags); library != nullptr || !std::string_view(name).starts_with("lib")) {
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

std::string ownFolder() {
    const std::string path = kOwnPath.data();
    return path.substr(0, path.rfind('/'));
}

} // namespace scoria

// A library that is opened on first need, so that the driver loads on a machine without it. It stays open.
#pragma once

#include <string>

namespace scoria {

class SharedLibrary {
public:
    /// Takes a name or a path. Throws Error if the library is missing, as find() does for a symbol.
    explicit SharedLibrary(const char* name);

    template <typename T>
    T* find(const char* symbol) const {
        return reinterpret_cast<T*>(address(symbol));
    }

private:
    [[nodiscard]] void* address(const char* symbol) const;

    void* handle_;
};

/// The folder of the library or program that this code is linked into.
std::string ownFolder();

/// Declares a member that points to the function or variable of this name, with the type that its header gives it.
#define SCORIA_IMPORT(library, name) decltype(::name)* name = (library).find<decltype(::name)>(#name)

/// The one instance of a structure of imports. A call that throws is tried again by the next.
template <typename Imports>
const Imports& imported() {
    static const Imports imports;
    return imports;
}

} // namespace scoria

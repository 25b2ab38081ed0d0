// LLVM cleans up nothing when an exception passes through it, so its objects are not fit to be destroyed after one.
#pragma once

#include <memory>
#include <new>

namespace scoria::compiler {

/// Gives `use(*object)`. If memory runs out in there, the object is leaked.
template <typename T, typename Use>
auto useOrAbandon(std::unique_ptr<T> object, const Use& use) {
    try {
        return use(*object);
    } catch (const std::bad_alloc&) {
        static_cast<void>(object.release());
        throw;
    }
}

} // namespace scoria::compiler

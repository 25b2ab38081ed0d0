// Where the images that have a debug name lie in memory, since the engine knows an image only by that. Safe to use
// from any thread.
#pragma once

#include "base/inspection/records.hpp"
#include "base/platform/fork_gate.hpp"
#include "scoria/address.hpp"
#include "scoria/function_ref.hpp"
#include "scoria/surface.hpp"

#include <map>

namespace scoria {

class ImageStorage;

/// Texels of one level of an image, and what to call them.
struct NamedTexels {
    Surface surface;
    std::string_view name;
    records::ImagePart part; ///< Of the first layer.
    uint64_t order = 0;
};

/// A time that no other call in this process gives, and that is later than all that any process has got.
uint64_t nextOrder();

class NamedImages {
public:
    /// `image` is any address that stands for it. Does nothing while it has no memory. No name removes it.
    void set(const void* image, const ImageStorage& storage, const std::string& name);
    void forget(const void* image);
    void forget(AddressRange memory);

    /// Visits each layer of each level that has bytes in `range`. Its memory stays until `visit` returns.
    void forEachIn(AddressRange range, FunctionRef<void(const NamedTexels&)> visit) const;

private:
    struct Level {
        Surface surface;
        records::ImagePart part;
    };

    struct Entry {
        std::string name;
        uint64_t order = 0;
        AddressRange reach;
        std::vector<Level> levels;
    };

    mutable ProcessMutex mutex_;
    std::map<const void*, Entry> entries_;
};

/// The aspect that names a plane of a format.
VkImageAspectFlags aspectOfPlane(const ImageStorage& image, uint32_t plane);
bool isLayered(const ImageStorage& image);

} // namespace scoria

// Sampling, fetching, loading, storing and querying of images and texel buffers, lowered into the lane IR.
// No coordinate, level, layer or sample ever leaves the image, and a null descriptor reads as zero.
#pragma once

#include "jit/ir/value.hpp"

#include <optional>

namespace scoria::jit {

enum class ImageDimension : uint8_t { D1, D2, D3, Cube, Buffer };

/// Of a sampling coordinate, not counting the layer.
constexpr uint32_t coordinateCount(ImageDimension dimension) {
    switch (dimension) {
    case ImageDimension::D1:
    case ImageDimension::Buffer: return 1;
    case ImageDimension::D2: return 2;
    default: return 3;
    }
}

enum class ImageAction : uint8_t {
    Sample,
    Gather,
    QueryLod, ///< Gives the level that would be read, and the computed level of detail.
    Read,     ///< A fetch, a storage read or an input attachment read, by integer coordinates.
    Write,
    TexelAddress, ///< For atomics: the texel's address, whether it is inside the image, and markAddress().
    QuerySize,
    QueryLevels,
    QuerySamples,
};

constexpr bool usesSampler(ImageAction action) {
    return action == ImageAction::Sample || action == ImageAction::Gather || action == ImageAction::QueryLod;
}

/// One image instruction. Operands that it lacks are unset. With neither `lod` nor gradients, Sample takes the level
/// of detail from the differences across each quad.
struct ImageOperation {
    ImageAction action = ImageAction::Sample;
    ImageDimension dimension = ImageDimension::D2;
    bool arrayed = false;
    ir::Type texelType = ir::Type::F32; ///< F32, I32, or I64 for 64-bit integer images.
    uint8_t gatherComponent = 0;
    bool isVolatile = false; ///< A storage image that another invocation may be writing.
    /// In the place of the texel, the first result is 1 if all that the operation would read is resident, and else 0.
    bool asksResidency = false;

    ir::Vector4 coordinate = {}; ///< The layer follows the last coordinate. Projection is already divided out.
    ir::Value depthReference = {};
    ir::Value lod = {}; ///< F32 for Sample and Gather; I32 for the rest.
    ir::Value bias = {};
    ir::Value minLod = {};
    ir::Value sample = {};
    std::array<ir::Value, 3> gradientX = {};
    std::array<ir::Value, 3> gradientY = {};
    std::array<ir::Value, 3> offset = {};
    ir::Vector4 texel = {};   ///< For Write.
    ir::Value predicate = {}; ///< For Write: unset for every active lane.
};

struct ImageKeys {
    uint64_t image = 0;
    uint64_t sampler = 0;
};

/// Which descriptors an operation uses.
struct ImageBinding {
    ir::Value image;   ///< The address of a readable ImageDescriptor, uniform or varying.
    ir::Value sampler; ///< Likewise, for its sampler half. Unset for an action without a sampler.
    /// The keys in those descriptors, if they are known now and the same in every lane: the operation is then
    /// inlined. Otherwise it calls out to `imageRoutines` for each distinct descriptor among the lanes.
    std::optional<ImageKeys> keys;
    ir::Value imageRoutines;
};

/// The type of each component of an operation's result, or Void for one that it lacks.
std::array<ir::Type, 4> resultTypes(const ImageOperation& operation);

/// Leaves fusing off.
ir::Vector4 emitImageOperation(ir::Builder& builder, const ImageOperation& operation, const ImageBinding& binding);

} // namespace scoria::jit

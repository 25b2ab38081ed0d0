// Builds and updates acceleration structures, on all the workers. The bytes depend on the input alone.
#pragma once

#include "src/state/ray_state.hpp"

namespace scoria {

struct Engine;
class Workers;

/// Reads only the kinds of the geometries. `count` is that of the primitives in all of them.
void findBuildSizes(const StructureBuild& build, uint64_t count, VkAccelerationStructureBuildSizesInfoKHR& sizes);

/// Throws Error if the destination is too small, or an update has other primitives than its source.
void buildStructure(Engine& engine, Workers& workers, const StructureBuild& build);

} // namespace scoria

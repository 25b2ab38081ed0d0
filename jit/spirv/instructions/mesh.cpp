// The instructions with which a task shader launches mesh workgroups, and a mesh shader counts its outputs.
#include "jit/spirv/storage/context.hpp"
#include "jit/spirv/values/families.hpp"

namespace scoria::jit::spirv {

bool emitMesh(Context& context, const Instruction& instruction) {
    const bool launches = instruction.opcode() == spv::OpEmitMeshTasksEXT;
    if (!launches && instruction.opcode() != spv::OpSetMeshOutputsEXT) {
        return false;
    }
    require(context.program.stage == (launches ? VK_SHADER_STAGE_TASK_BIT_EXT : VK_SHADER_STAGE_MESH_BIT_EXT),
            launches ? "an instruction needs the task stage" : "an instruction needs the mesh stage");
    Scalars counts;
    for (uint32_t i = 0; i < (launches ? 3U : 2U); ++i) {
        counts.push_back(context.values.integer(instruction[i]));
    }
    context.stage.setCounts(counts);
    // It ends the invocation, in whichever function it stands.
    if (launches) {
        context.builder.breakOut(context.values.region(1));
    }
    return true;
}

} // namespace scoria::jit::spirv

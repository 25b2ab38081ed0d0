// The instructions with which a geometry shader emits vertices and ends strips.
#include "jit/spirv/storage/context.hpp"
#include "jit/spirv/values/families.hpp"

namespace scoria::jit::spirv {

bool emitGeometry(Context& context, const Instruction& instruction) {
    const uint32_t opcode = instruction.opcode();
    if (opcode < spv::OpEmitVertex || opcode > spv::OpEndStreamPrimitive) {
        return false;
    }
    require(context.program.stage == VK_SHADER_STAGE_GEOMETRY_BIT, "an instruction needs the geometry stage");
    const uint64_t stream = opcode >= spv::OpEmitStreamVertex ? context.module.scalarConstant(instruction[0]) : 0;
    require(stream < kMaxVertexStreams, "a vertex stream is past the limit");
    if (opcode == spv::OpEmitVertex || opcode == spv::OpEmitStreamVertex) {
        handOverOutputs(context);
        context.stage.emitVertex(static_cast<uint32_t>(stream));
    } else {
        context.stage.endPrimitive(static_cast<uint32_t>(stream));
    }
    return true;
}

} // namespace scoria::jit::spirv

// What a shader sees of the stage that runs it. Each stage builder overrides what its stage has; the rest throw
// ShaderError, since only an invalid module asks for them.
#pragma once

#include "jit/ir/builder.hpp"
#include "jit/shader/shader.hpp"

namespace scoria::jit {

/// One word of the records that pass between the stages before rasterization.
struct RecordPlace {
    bool isOutput = false;
    ir::Value vertex;     ///< Of the primitive or patch. It may be out of range, and is unset for a patch's own words.
    uint32_t varying = 0; ///< As jit/shader/varyings.hpp numbers them.
};

class Stage {
public:
    virtual ~Stage() = default;

    // Inputs may be asked for in any region, any number of times. One that some state makes a constant, or narrows,
    // must be ir::opaque(), or that state would change how the shader rounds.
    virtual ir::Value input(const InterfaceSlot& slot);
    /// `component` is the component of a vector or the element of an array.
    virtual ir::Value builtIn(BuiltIn builtIn, uint32_t component);

    // Outputs are handed over once, after the shader's last instruction, in the region where emit() was called.
    // A geometry shader hands them over before each emitVertex() instead.
    virtual void setOutput(const InterfaceSlot& slot, ir::Value value);
    virtual void setBuiltIn(BuiltIn builtIn, uint32_t component, ir::Value value);

    /// The lanes whose stores and atomics take effect. Unset for all active ones.
    virtual ir::Value mayWrite() { return {}; }

    // Tessellation, geometry and mesh stages. Words are I32. Control and mesh shaders have their outputs in records.
    virtual ir::Value loadWord(const RecordPlace& place);
    virtual void storeWord(const RecordPlace& place, ir::Value word, ir::Value predicate);
    /// Makes the invocations of a patch or mesh wait for each other. Elsewhere it does nothing.
    virtual void synchronizePatch() {}
    virtual void emitVertex(uint32_t stream);
    virtual void endPrimitive(uint32_t stream);

    // Fragment stage. The lanes of a quad are top left, top right, bottom left, bottom right.
    /// Makes helpers of the active lanes. To terminate them, the shader then leaves its outermost region.
    virtual void demote();
    /// Ends the active lanes, which are helpers that no other lane needs.
    virtual void dismissHelpers() {}
    /// An input at `slot.sampling`, which may differ from its declaration, is what input() gives.
    virtual ir::Value inputAtSample(const InterfaceSlot& slot, ir::Value sample);
    virtual ir::Value inputAtOffset(const InterfaceSlot& slot, ir::Value x, ir::Value y);
    /// The x, y and layer (I32) that input attachments are read at.
    virtual std::array<ir::Value, 3> attachmentCoordinate();

    /// Stages with workgroups: the uniform address of ShaderInfo::sharedMemoryBytes bytes, which start as zero.
    virtual ir::Value sharedMemory();
    /// The uniform address of this thread's copy of Shader::tallyOf(), which may be zero. Unset if there never is one.
    virtual ir::Value tally() { return {}; }

    // Task and mesh stages.
    /// The uniform address of ShaderInfo::payloadBytes bytes.
    virtual ir::Value taskPayload();
    /// The workgroups to launch along each axis, or the numbers of vertices and of primitives. All are I32.
    virtual void setCounts(std::span<const ir::Value> counts);

    // The stages of a ray tracing pipeline.
    /// Where each lane's RayInvocation lies.
    virtual ir::Address rayInvocation();
    virtual ir::Value launchSize(uint32_t axis);
    /// Returns once the RayCall of each active lane has been served. `first` is the uniform address of lane 0's.
    virtual void makeRayCalls(ir::Value first, uint32_t strideBytes);
};

} // namespace scoria::jit

// Takes the shaded vertices of one piece through tessellation, the geometry shader and transform feedback to the
// primitive processor. A stage that multiplies its input works in slices, each of which goes all the way before the
// next begins, so order is kept and memory is bounded. The primitives of a mesh shader join for the last steps.
#pragma once

#include "scoria/stage_abi.hpp"
#include "src/geometry/feedback.hpp"
#include "src/geometry/mesh_runner.hpp"
#include "src/geometry/primitive_processor.hpp"
#include "src/geometry/stage_plan.hpp"
#include "src/geometry/tessellator.hpp"

namespace scoria {

class StageRunner {
public:
    StageRunner(TriangleSink& sink, PrimitiveProcessor& processor, Crew& crew, jit::Scratch& scratch)
        : sink_(sink), processor_(processor), scratch_(scratch), feedback_(crew) {}

    /// The piece with the vertices on either side that its primitives need too.
    static Piece withNeighbours(const Draw& draw, const Piece& piece);

    [[nodiscard]] FeedbackCapture& feedback() { return feedback_; }

    /// Room for the vertex routine to write the records of `count` vertices.
    std::byte* vertexRecords(const Draw& draw, size_t count);
    /// `vertices` numbers the records of the first instance, for each position of withNeighbours().
    void run(const Draw& draw, const Piece& piece, std::span<const uint32_t> vertices, uint32_t verticesPerInstance);
    void runMeshes(const Draw& draw, const Piece& piece);

private:
    void assembleInputs(const Piece& piece, std::span<const uint32_t> vertices, uint32_t verticesPerInstance);
    void runControl();
    void tessellate();
    void evaluate();
    void runGeometry(const RecordedPrimitives& inputs);
    void assembleEmitted(uint32_t stream, uint32_t invocations);
    void finish(const RecordedPrimitives& primitives, uint32_t stream);
    void rasterize(const RecordedPrimitives& primitives);
    void project(const RecordedPrimitives& primitives);
    [[nodiscard]] size_t patchStrideBytes() const;
    void count(std::atomic<uint64_t> Counters::* counter, uint64_t amount) const;

    TriangleSink& sink_;
    PrimitiveProcessor& processor_;
    jit::Scratch& scratch_;
    const Draw* draw_ = nullptr;
    const StagePlan* plan_ = nullptr;
    uint32_t view_ = 0;

    std::vector<std::byte> vertexRecords_;
    RecordedPrimitives inputs_;

    std::vector<std::byte> patches_;
    Tessellator tessellator_;
    std::vector<DomainPoint> points_;
    std::vector<std::byte> evaluatedRecords_;
    RecordedPrimitives tessellated_;

    std::vector<std::byte> emittedRecords_;
    std::vector<uint32_t> emittedCounts_;
    std::vector<uint32_t> emittedTags_;
    std::vector<uint32_t> strips_;
    RecordedPrimitives emitted_;
    FeedbackCapture feedback_;

    MeshRunner meshes_;

    std::vector<uint32_t> recordOfVertex_;
    std::vector<uint32_t> vertexOfRecord_;
    std::vector<uint32_t> corners_;
};

} // namespace scoria

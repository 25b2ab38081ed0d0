// One batch of a FragmentList as IR values: where its lanes lie, which samples they cover, and their triangles.
#pragma once

#include "jit/stages/fragment/fragment_stage.hpp"

namespace scoria::jit {

/// A point within each lane's pixel, as F32 subpixels from its corner.
struct PixelPoint {
    ir::Value x;
    ir::Value y;
};

/// Reads the triangle record and the vertex records of each lane.
class TriangleReader {
public:
    TriangleReader(ir::Pointer<TriangleRecord> binMemory, ir::Value triangle, ir::Flags flags, bool isUniform);

    /// Whether all lanes have one triangle.
    [[nodiscard]] bool isUniform() const { return isUniform_; }
    /// Floats are loaded as words too, so that neighbours of either type share one access.
    template <typename Member>
    [[nodiscard]] ir::Value operator[](Member TriangleRecord::* member) const {
        return ir::bitcast(record_[member].loadWord(), ir::typeFor<Member>());
    }
    [[nodiscard]] ir::Value vertexWord(uint32_t corner, uint32_t word) const;

private:
    bool isUniform_;
    ir::Flags flags_;
    ir::Pointer<TriangleRecord> record_;
};

class FragmentBatch {
public:
    FragmentBatch(ir::Builder& irBuilder, const FragmentKey& fragmentKey);

    /// Right for any batch.
    [[nodiscard]] TriangleReader triangles() const;
    /// Uniform: whether all lanes have one triangle, which onlyTriangle() then reads with scalar loads.
    [[nodiscard]] ir::Value hasOneTriangle() const;
    [[nodiscard]] TriangleReader onlyTriangle() const;

    [[nodiscard]] PixelPoint center() const;
    /// That of the whole of a coarse fragment. Otherwise center().
    [[nodiscard]] PixelPoint fragmentCenter() const;
    /// As F32, in subpixels.
    [[nodiscard]] PixelPoint fragmentSize() const;
    /// Of a bit of `coverage`.
    [[nodiscard]] PixelPoint coveredPoint(ir::Value bit) const;
    [[nodiscard]] PixelPoint samplePoint(ir::Value sample) const;
    /// `point` as seen from the triangle's first corner.
    [[nodiscard]] PixelPoint fromFirstCorner(const TriangleReader& triangle, const PixelPoint& point) const;
    [[nodiscard]] ir::Value depthAt(const TriangleReader& triangle, const PixelPoint& point) const;

    /// Each lane's word in plane number `plane` of the planes that a member of TilePlanes points to.
    [[nodiscard]] ir::Address inTile(ir::Pointer<uint32_t*> planes, ir::Value plane) const;
    [[nodiscard]] ir::Value loadTile(ir::Address address) const;
    void storeTile(ir::Address address, ir::Value word, ir::Value predicate) const;

    /// Runs `body` with the number of each sample, or for `only` if that is set.
    void forEachSample(ir::Value only, FunctionRef<void(ir::Value)> body) const;

    /// Runs `body` for each pixel of the fragments, with its share of `covered`. Gives together what it gives.
    ir::Value forEachPixel(ir::Value covered, FunctionRef<ir::Value(const FragmentBatch&, ir::Value)> body) const;

    ir::Builder& builder;
    const FragmentKey& key;
    const ir::Pointer<FragmentUniforms> uniforms;
    const ir::Pointer<FragmentWork> work;
    ir::Value x; ///< Pixels, in the framebuffer.
    ir::Value y;
    ir::Value coverage; ///< As the rasterizer found it. That of a coarse batch is as CoarseWord has it.
    ir::Value rate;

private:
    [[nodiscard]] ir::Pointer<FragmentList> list() const { return work[&FragmentWork::list].follow(); }
    [[nodiscard]] ir::Value has(uint8_t trait) const;
    /// What an address of inTile() comes to, if the batch is a block.
    [[nodiscard]] ir::Address asBlock(ir::Address address) const;

    ir::Value tileOffset_;
    ir::Value xInTile_; ///< In subpixels.
    ir::Value yInTile_;
};

} // namespace scoria::jit

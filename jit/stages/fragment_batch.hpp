// One batch of a FragmentList as IR values: where its lanes lie, which samples they cover, and their triangles.
// The routine's arguments are a FragmentUniforms and a FragmentWork.
#pragma once

#include "jit/ir/builder.hpp"
#include "jit/stages/fragment_key.hpp"
#include "scoria/fragment_abi.hpp"

namespace scoria::jit {

/// A point within each lane's pixel, as F32 subpixels from its corner.
struct PixelPoint {
    ir::Value x;
    ir::Value y;
};

/// Reads the triangle record and the vertex records of each lane.
class TriangleReader {
public:
    TriangleReader(ir::Value binMemory, ir::Value triangle, ir::Flags flags);

    [[nodiscard]] ir::Value integer(size_t member) const;
    [[nodiscard]] ir::Value real(size_t member) const { return ir::asFloat(integer(member)); }
    [[nodiscard]] ir::Value vertexWord(uint32_t corner, uint32_t word) const;

private:
    [[nodiscard]] ir::Value load(ir::Value record, size_t member) const;

    ir::Value binMemory_;
    ir::Value record_;
    ir::Flags flags_;
};

class FragmentBatch {
public:
    FragmentBatch(ir::Builder& irBuilder, const FragmentKey& fragmentKey);

    [[nodiscard]] ir::Value uniform(ir::Type type, size_t member) const;
    [[nodiscard]] ir::Value work(ir::Type type, size_t member) const;

    /// Right for any batch.
    [[nodiscard]] TriangleReader triangles() const;
    /// Uniform: whether all lanes have one triangle, which onlyTriangle() then reads with scalar loads.
    [[nodiscard]] ir::Value hasOneTriangle() const;
    [[nodiscard]] TriangleReader onlyTriangle() const;

    [[nodiscard]] PixelPoint center() const;
    [[nodiscard]] PixelPoint samplePoint(ir::Value sample) const;
    /// `point` as seen from the triangle's first corner.
    [[nodiscard]] PixelPoint fromFirstCorner(const TriangleReader& triangle, const PixelPoint& point) const;
    [[nodiscard]] ir::Value depthAt(const TriangleReader& triangle, const PixelPoint& point) const;

    /// Each lane's word in plane number `plane` of the planes that a member of TilePlanes points to.
    [[nodiscard]] ir::Address inTile(size_t member, ir::Value plane) const;
    [[nodiscard]] ir::Value loadTile(ir::Address address) const;
    void storeTile(ir::Address address, ir::Value word, ir::Value predicate) const;

    /// Runs `body` with the number of each sample, or for `only` if that is set.
    void forEachSample(ir::Value only, FunctionRef<void(ir::Value)> body) const;

    ir::Builder& builder;
    const FragmentKey& key;
    ir::Value x; ///< Pixels, in the framebuffer.
    ir::Value y;
    ir::Value coverage; ///< As the rasterizer found it.

private:
    [[nodiscard]] ir::Value fromList(size_t member, ir::Value offset, uint8_t bytes = 0) const;

    ir::Value tileOffset_;
};

} // namespace scoria::jit

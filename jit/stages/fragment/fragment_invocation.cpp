#include "jit/stages/fragment/fragment_invocation.hpp"

#include "jit/math/integer.hpp"
#include "jit/stages/fragment/interpolation.hpp"
#include <algorithm>

namespace scoria::jit {

using namespace ir;

namespace {

Value typed(Value bits, const InterfaceSlot& slot) {
    return slot.kind == NumberKind::Float ? asFloat(bits) : bits;
}

} // namespace

FragmentInvocation::FragmentInvocation(const FragmentBatch& batch, const VaryingLayout& layout, Region whole,
                                       const Coverage& coverage, Value sample)
    : batch_(batch), layout_(layout), whole_(whole), initial_(coverage), sample_(sample),
      coverage_(batch.builder.variable(coverage.live)) {
    Builder& b = batch.builder;
    std::vector<Variable> merged(layout.words.size() + 3);
    for (Variable& variable : merged) {
        variable = b.variable(b.int32(0));
    }
    const auto read = [&](const TriangleReader& triangle) {
        Inputs inputs = readInputs(triangle);
        inputs.words.insert(inputs.words.end(), {inputs.depth, inputs.flags, inputs.primitiveId});
        for (size_t i = 0; i < merged.size(); ++i) {
            merged[i].set(asInt(inputs.words[i]));
        }
    };
    b.ifElse(batch.hasOneTriangle(), [&] { read(batch.onlyTriangle()); }, [&] { read(batch.triangles()); });

    auto next = merged.begin();
    while (inputs_.words.size() < layout.words.size()) {
        inputs_.words.push_back(next++->get());
    }
    inputs_.depth = asFloat(next[0].get());
    inputs_.flags = next[1].get();
    inputs_.primitiveId = next[2].get();
}

FragmentInvocation::Inputs FragmentInvocation::readInputs(const TriangleReader& triangle) const {
    const PixelPoint point = pointOf(Sampling::Center);
    const Interpolator atCenter(batch_, triangle, point);
    Inputs inputs{.words = {atCenter.inverseW()},
                  .depth = batch_.depthAt(triangle, point),
                  .flags = triangle[&TriangleRecord::flags],
                  .primitiveId = triangle[&TriangleRecord::primitiveId]};
    for (uint32_t word = VaryingLayout::kFirstInputWord; word < layout_.words.size(); ++word) {
        // The sides of a point's parallelogram run along the axes of its coordinates.
        const uint32_t axis = word - layout_.pointCoordWord;
        if (batch_.key.arithmetic >= Arithmetic::Revision2 && layout_.pointCoordWord != 0 && axis < 2) {
            inputs.words.push_back(atCenter.alongSide(axis));
            continue;
        }
        const uint32_t input = word - VaryingLayout::kFirstInputWord;
        const Sampling sampling = input < layout_.inputs.size() ? layout_.inputs[input].sampling : Sampling::Center;
        const Interpolator at =
            sampling == Sampling::Center ? atCenter : Interpolator(batch_, triangle, pointOf(sampling));
        inputs.words.push_back(at.word(word, layout_.words[word]));
    }
    return inputs;
}

PixelPoint FragmentInvocation::pointOf(Sampling sampling) const {
    if (sample_.isSet()) {
        return batch_.samplePoint(sample_);
    }
    const PixelPoint center = batch_.fragmentCenter();
    if (sampling != Sampling::Centroid || (batch_.key.samples == 1 && !batch_.key.isCoarse)) {
        return center;
    }
    const Value covered = initial_.centroid;
    const Value wholeOrNone =
        equal(countBits(covered), batch_.key.samples << countBits(batch_.rate)) | equal(covered, 0);
    const PixelPoint lowestSample = batch_.coveredPoint(lowestBit(covered));
    return {select(wholeOrNone, center.x, lowestSample.x), select(wholeOrNone, center.y, lowestSample.y)};
}

Value FragmentInvocation::inputAt(const InterfaceSlot& slot, const PixelPoint& point) const {
    return typed(Interpolator(batch_, batch_.triangles(), point).word(layout_.wordOf(slot), slot.interpolation), slot);
}

Value FragmentInvocation::input(const InterfaceSlot& slot) {
    const uint32_t word = layout_.wordOf(slot);
    if (word != 0 && layout_.inputs[word - VaryingLayout::kFirstInputWord].sampling != slot.sampling) {
        return inputAt(slot, pointOf(slot.sampling));
    }
    return typed(inputs_.words[word], slot);
}

Value FragmentInvocation::inputAtSample(const InterfaceSlot& slot, Value sample) {
    return inputAt(slot, batch_.samplePoint(sample));
}

Value FragmentInvocation::inputAtOffset(const InterfaceSlot& slot, Value x, Value y) {
    const PixelPoint size = batch_.fragmentSize();
    return inputAt(slot, {(x + 0.5F) * size.x, (y + 0.5F) * size.y});
}

Value FragmentInvocation::loadWord(const RecordPlace& place) {
    const uint32_t written = layout_.wordsByVarying.at(place.varying);
    const auto copies = std::ranges::find(layout_.perVertexWords, written, &VaryingLayout::PerVertexWord::written);
    if (copies == layout_.perVertexWords.end()) {
        return inputs_.words[written];
    }
    const Value* words = &inputs_.words[copies->firstCopy];
    return select(equal(place.vertex, 0), words[0], select(equal(place.vertex, 1), words[1], words[2]));
}

Value FragmentInvocation::fragCoord(uint32_t component) const {
    const PixelPoint point = pointOf(Sampling::Center);
    switch (component) {
    case 0: return toFloat(batch_.x) + point.x * (1.0F / kSubpixels);
    case 1: return toFloat(batch_.y) + point.y * (1.0F / kSubpixels);
    case 2: return inputs_.depth;
    default: return asFloat(inputs_.words[VaryingLayout::kInverseWWord]);
    }
}

Value FragmentInvocation::builtIn(BuiltIn builtIn, uint32_t component) {
    Builder& b = batch_.builder;
    const PixelPoint point = pointOf(Sampling::Center);
    switch (builtIn) {
    case BuiltIn::FragCoord: return fragCoord(component);
    case BuiltIn::FrontFacing: return notEqual(inputs_.flags & TriangleRecord::kFrontFacing, 0);
    case BuiltIn::HelperInvocation: return !mayWrite();
    case BuiltIn::SampleId: return opaque(sample_.isSet() ? sample_ : b.int32(0));
    case BuiltIn::SamplePosition: return opaque(component == 0 ? point.x : point.y) * (1.0F / kSubpixels);
    case BuiltIn::SampleMask: return component == 0 ? opaque(initial_.input) : b.int32(0);
    case BuiltIn::ShadingRate: return opaque(batch_.rate);
    case BuiltIn::PrimitiveId: return inputs_.primitiveId;
    case BuiltIn::ViewportIndex: return inputs_.flags >> TriangleRecord::kViewportShift & TriangleRecord::kViewportMask;
    case BuiltIn::ViewIndex: return batch_.work[&FragmentWork::viewIndex].load();
    case BuiltIn::Layer: return batch_.work[&FragmentWork::layer].load();
    case BuiltIn::PointCoord:
    case BuiltIn::ClipDistance:
    case BuiltIn::CullDistance: return asFloat(inputs_.words[layout_.wordOf(builtIn, component)]);
    default: return Stage::builtIn(builtIn, component);
    }
}

void FragmentInvocation::setOutput(const InterfaceSlot& slot, Value value) {
    if (slot.location < kMaxColorAttachments) {
        ColorOutput& color = colors[slot.location];
        (slot.index == 0 ? color.source : color.secondSource)[slot.component] = value;
    }
}

void FragmentInvocation::setBuiltIn(BuiltIn builtIn, uint32_t component, Value value) {
    if (builtIn == BuiltIn::FragDepth) {
        exports.depth = value;
    } else if (builtIn == BuiltIn::FragStencilRef) {
        exports.stencilReference = value;
    } else if (builtIn == BuiltIn::SampleMask && component == 0) {
        sampleMask_ = value;
    }
}

Value FragmentInvocation::mayWrite() {
    return notEqual(coverage_.get(), 0);
}

void FragmentInvocation::demote() {
    coverage_.set(0);
}

void FragmentInvocation::dismissHelpers() {
    // The shader must round as it would if they went on.
    batch_.builder.breakIf(whole_, opaque(batch_.builder.boolean(true)));
}

std::array<Value, 3> FragmentInvocation::attachmentCoordinate() {
    return {batch_.x, batch_.y, batch_.work[&FragmentWork::layer].load()};
}

Value FragmentInvocation::coverage() const {
    return sampleMask_.isSet() ? coverage_.get() & sampleMask_ : coverage_.get();
}

} // namespace scoria::jit

#include "src/geometry/primitive_emitter.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace scoria {
namespace {

/// NaN becomes `low`.
float clampSafely(float value, float low, float high) {
    return value > low ? std::min(value, high) : low;
}

int32_t snap(float subpixels) {
    return static_cast<int32_t>(std::lrint(clampSafely(subpixels, kGuardBandLow, kGuardBandHigh)));
}

} // namespace

float PrimitiveEmitter::pointSize(const ClipVertex& vertex) const {
    if (!state.shader->writes(jit::BuiltIn::PointSize)) {
        return 1;
    }
    double size = 0;
    for (size_t corner = 0; corner < source_.corners.size(); ++corner) {
        size += vertex.weights[corner] * clipOutputsOf(vertices_, state, source_.corners[corner]).pointSize;
    }
    return clampSafely(static_cast<float>(size), 1, kMaxPointSize);
}

uint32_t PrimitiveEmitter::recordAt(const ClipVertex& vertex) {
    for (size_t corner = 0; corner < source_.corners.size() && !state.layout->needsCorners(); ++corner) {
        std::array<double, 3> alone = {};
        alone[corner] = 1;
        if (vertex.weights == alone && (corner == source_.provoking || !state.hasFlatVaryings)) {
            return recordOf(corner);
        }
    }
    return newRecordAt(vertex);
}

uint32_t PrimitiveEmitter::newRecordAt(const ClipVertex& vertex, uint32_t extraBytes) {
    const jit::VaryingLayout& layout = *state.layout;
    if (layout.strideBytes == 0) {
        return 0;
    }
    const uint32_t record = allocator_.allocate(layout.strideBytes + extraBytes);
    float* result = words(record);
    std::memcpy(result, words(recordOf(source_.provoking)), layout.strideBytes);
    result[jit::VaryingLayout::kInverseWWord] = 1.0F / static_cast<float>(vertex.position[3]);

    // A value that is linear on the screen is, times w, linear in clip space.
    std::array<double, 3> screenWeights = {};
    for (size_t corner = 0; corner < source_.corners.size(); ++corner) {
        const double w = clipOutputsOf(vertices_, state, source_.corners[corner]).position[3];
        screenWeights[corner] = vertex.weights[corner] * w / vertex.position[3];
    }
    for (size_t word = 0; word < layout.words.size(); ++word) {
        if (layout.words[word] == jit::Interpolation::Flat) {
            continue;
        }
        const auto& weights = layout.words[word] == jit::Interpolation::Linear ? screenWeights : vertex.weights;
        double sum = 0;
        for (size_t corner = 0; corner < source_.corners.size(); ++corner) {
            sum += weights[corner] * words(recordOf(corner))[word];
        }
        result[word] = static_cast<float>(sum);
    }
    if (layout.needsCorners()) {
        describeCorners(result, vertex.weights, screenWeights);
    }
    return record;
}

void PrimitiveEmitter::describeCorners(float* record, const std::array<double, 3>& weights,
                                       const std::array<double, 3>& screenWeights) const {
    const jit::VaryingLayout& layout = *state.layout;
    const size_t count = source_.corners.size();
    // A triangle starts at its provoking vertex, wherever the application has that.
    const size_t turn = count == 3 && state.rasterization->provokingVertexLast ? 1 : 0;
    for (size_t vertex = 0; vertex < 3; ++vertex) {
        const size_t corner = (vertex + turn) % 3;
        for (const size_t kind : {0, 1}) {
            if (const uint32_t word = layout.barycentricWords[kind * 4 + vertex]) {
                record[word] = static_cast<float>((kind == 0 ? weights : screenWeights)[corner]);
            }
        }
        for (const auto [written, firstCopy] : layout.perVertexWords) {
            std::memcpy(record + firstCopy + vertex, words(recordOf(std::min(corner, count - 1))) + written,
                        sizeof(float));
        }
    }
}

uint32_t PrimitiveEmitter::addVertex(float x, float y, float z, uint32_t record) {
    return vertices_.add({snap(x), snap(y), z, record << ScreenVertex::kRecordShift});
}

void PrimitiveEmitter::addPolygon(std::span<const uint32_t> corners) {
    for (size_t i = 2; i < corners.size(); ++i) {
        sink_.add({{corners[0], corners[i - 1], corners[i]}, source_.id});
    }
}

void PrimitiveEmitter::addParallelogram(const std::array<uint32_t, 4>& corners) {
    if (sink_.target().form == TriangleTarget::Form::Parallelogram) {
        sink_.add({{corners[0], corners[1], corners[3]}, source_.id});
    } else {
        addPolygon(corners);
    }
}

} // namespace scoria

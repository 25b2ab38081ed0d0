#version 450

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Values { float values[]; };
layout(binding = 1) buffer Results { float results[]; };
layout(push_constant) uniform Constants { bool isFixed; };

shared float sums[64];

void main() {
    const uint i = gl_LocalInvocationIndex;
    // The bug: shared memory does not start as zeros.
    if (isFixed) {
        sums[i] = 0;
    }
    for (uint row = 0; row < 2; ++row) {
        sums[i] += values[row * 64 + i];
    }
    results[i] = sums[i];
}

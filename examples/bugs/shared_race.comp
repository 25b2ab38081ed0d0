#version 450

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Values { float values[]; };
layout(binding = 1) buffer Results { float results[]; };
layout(push_constant) uniform Constants { bool isFixed; };

shared float tile[64];

void main() {
    const uint i = gl_LocalInvocationIndex;
    tile[i] = values[i];
    // The bug: neighbours often run in step, but only a barrier makes them.
    if (isFixed) {
        barrier();
    }
    results[i] = tile[i ^ 1];
}

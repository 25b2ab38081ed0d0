#version 450

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Values { float values[]; };
layout(binding = 1) buffer Results { float results[]; };
layout(push_constant) uniform Constants { bool isFixed; };

void main() {
    const uint i = gl_GlobalInvocationID.x;
    float next = 0;
    // The bug: the last value has no next one.
    if (!isFixed || i + 1 < values.length()) {
        next = values[i + 1];
    }
    results[i] = values[i] + next;
}

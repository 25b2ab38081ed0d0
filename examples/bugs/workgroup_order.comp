#version 450

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Values { float values[]; };
layout(binding = 1) buffer Results { float results[]; };
layout(push_constant) uniform Constants { bool isFixed; };

void main() {
    const uint i = gl_GlobalInvocationID.x;
    float above = 0;
    if (isFixed) {
        for (uint row = 1; row <= gl_WorkGroupID.x; ++row) {
            above += values[i - row * 64];
        }
    } else if (gl_WorkGroupID.x > 0) {
        // The bug: the workgroup before this one need not have run yet.
        above = results[i - 64];
    }
    results[i] = above + values[i];
}

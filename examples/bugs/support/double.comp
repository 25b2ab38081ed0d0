#version 450

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Values { float values[]; };
layout(binding = 1) writeonly buffer Results { float results[]; };

void main() {
    const uint i = gl_GlobalInvocationID.x;
    results[i] = 2 * values[i];
}

#version 450

layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Values { uint values[]; };
layout(binding = 1) buffer Bins { uint bins[256]; };

void main() {
    for (uint i = 0; i < 4; ++i) {
        atomicAdd(bins[values[gl_WorkGroupID.x * 1024 + i * 256 + gl_LocalInvocationID.x] >> 20], 1);
    }
}

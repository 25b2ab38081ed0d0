#version 450

layout(local_size_x = 4, local_size_y = 4) in;
layout(binding = 0, r32ui) uniform writeonly uimage2D target;
layout(push_constant) uniform Constants {
    uint value;
};

void main() {
    imageStore(target, ivec2(gl_GlobalInvocationID.xy), uvec4(value + gl_LocalInvocationIndex));
}

#version 450

// Without indices, each triangle has three vertices of its own.
layout(constant_id = 0) const bool kIndexed = false;

layout(location = 0) in vec4 first;
layout(location = 1) in vec4 second;
layout(location = 2) in vec4 third;
layout(location = 3) in vec4 fourth;

layout(push_constant) uniform Camera { float scroll; };

layout(location = 0) out vec4 tint;

void main() {
    uint index = gl_VertexIndex;
    uint cell = kIndexed ? index : index / 3;
    uint corner = kIndexed ? 0 : index - 3 * cell;
    vec2 place = vec2((cell & 15) + (corner & 1), (cell >> 4) + (corner >> 1));
    vec4 mean = (first + second + third + fourth) / 4;
    tint = vec4(mean.rgb, 1);
    gl_Position = vec4((place + 0.25 * (mean.xy + mean.zw) - vec2(0, scroll)) / 8 - 1, 0.5, 1);
}

#version 450

layout(push_constant) uniform Time { float seconds; };

layout(location = 0) out vec2 uv;
layout(location = 1) flat out int number;

void main() {
    uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    number = gl_InstanceIndex * 7 % 1000;
    vec2 place = fract(gl_InstanceIndex * vec2(3091.875, 2334.125) / 4096 + seconds / 64);
    gl_Position = vec4(2 * place - 1 + (uv - 0.5) * vec2(0.036, 0.064), 0, 1);
}

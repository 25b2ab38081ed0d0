#version 450

layout(constant_id = 0) const uint kAdded = 0;
layout(binding = 0) readonly buffer Numbers { uint numbers[]; };
layout(binding = 1) uniform sampler2D plain;
layout(location = 0) out vec4 color;

void main() {
    uint number = numbers[uint(gl_FragCoord.y) * 128 + uint(gl_FragCoord.x)];
    color = vec4(unpackUnorm4x8(number + kAdded).rgb, texture(plain, gl_FragCoord.xy / 128).a);
}

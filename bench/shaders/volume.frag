#version 450

layout(binding = 0) uniform sampler3D volume;
layout(push_constant) uniform Time { float seconds; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec3 step = 0.04 * normalize(vec3(uv - 0.5, 1));
    vec3 point = vec3(uv, 0.1 * seconds);
    vec3 light = vec3(0);
    for (int slice = 0; slice < 8; ++slice) {
        vec4 texel = texture(volume, point);
        light = mix(light, texel.rgb, 0.6 * texel.a);
        point += step;
    }
    color = vec4(light, 1);
}

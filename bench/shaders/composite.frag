#version 450
#extension GL_GOOGLE_include_directive : require
#include "filter.glsl"

layout(binding = 1) uniform sampler2D bloom;

void main() {
    vec3 around = tap(vec2(-1, 0)) + tap(vec2(1, 0)) + tap(vec2(0, -1)) + tap(vec2(0, 1));
    vec3 light = max(1.6 * tap(vec2(0)) - 0.15 * around, 0) + 1.5 * texture(bloom, uv).rgb;
    light *= 1 - dot(uv - 0.5, uv - 0.5);
    color = vec4(pow(light / (1 + light), vec3(1 / 2.2)), 1);
}

#version 450
#extension GL_GOOGLE_include_directive : require
#include "filter.glsl"

void main() {
    vec3 mean = (tap(vec2(-1, -1)) + tap(vec2(1, -1)) + tap(vec2(-1, 1)) + tap(vec2(1, 1))) / 4;
    color = vec4(mean * smoothstep(0.8, 1.6, dot(mean, vec3(0.2126, 0.7152, 0.0722))), 1);
}

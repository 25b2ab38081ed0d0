#version 460
#extension GL_GOOGLE_include_directive : require
#include "path.glsl"

layout(location = 0) rayPayloadInEXT Step next;

void main() {
    const float glow = max(dot(gl_WorldRayDirectionEXT, vec3(-0.6, 0.64, 0.48)) - 0.75, 0);
    next.color = mix(vec3(0.5, 0.5, 0.55), vec3(0.15, 0.25, 0.5), abs(gl_WorldRayDirectionEXT.y)) + glow * vec3(20, 17, 12);
    next.distance = -1;
}

#version 460
#extension GL_GOOGLE_include_directive : require
#include "hit.glsl"

void main() {
    const vec3 normal = arrive();
    next.direction = normalize(faceforward(normal, gl_WorldRayDirectionEXT, normal) + 0.999 * randomDirection(next.seed));
}

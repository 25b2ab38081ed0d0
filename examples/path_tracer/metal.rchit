#version 460
#extension GL_GOOGLE_include_directive : require
#include "hit.glsl"

void main() {
    const vec3 normal = arrive();
    next.direction = normalize(reflect(gl_WorldRayDirectionEXT, normal) + 0.06 * randomDirection(next.seed));
}

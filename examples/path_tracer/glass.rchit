#version 460
#extension GL_GOOGLE_include_directive : require
#include "hit.glsl"

void main() {
    const vec3 outward = arrive();
    const float cosine = dot(gl_WorldRayDirectionEXT, outward);
    const vec3 normal = cosine < 0 ? outward : -outward;
    const vec3 refracted = refract(gl_WorldRayDirectionEXT, normal, cosine < 0 ? 1 / 1.5 : 1.5);
    const float grazing = 1 - abs(cosine);
    const float reflectance = 0.04 + 0.96 * grazing * grazing * grazing * grazing * grazing;
    const bool reflects = random(next.seed) < reflectance || refracted == vec3(0);
    next.direction = reflects ? reflect(gl_WorldRayDirectionEXT, normal) : refracted;
}

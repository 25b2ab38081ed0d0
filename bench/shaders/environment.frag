#version 450
#extension GL_GOOGLE_include_directive : require
#include "lighting.glsl"

layout(binding = 1) uniform samplerCube sky;

void main() {
    vec3 normal = normalize(worldNormal);
    vec3 fromEye = normalize(worldPosition - frame.eye);
    float fresnel = 0.3 + 0.7 * pow(1 - abs(dot(normal, fromEye)), 5);
    vec3 mirrored = textureLod(sky, reflect(fromEye, normal), 2.5 * tint.g).rgb;
    color = vec4(mix(tint * textureLod(sky, normal, 4.5).rgb, mirrored, fresnel), 1);
}

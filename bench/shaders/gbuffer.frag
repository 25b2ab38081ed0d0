#version 450
#extension GL_GOOGLE_include_directive : require
#define VARYING in
#include "surface.glsl"

layout(binding = 1) uniform sampler2D colorMap;

layout(location = 0) out vec4 albedo;
layout(location = 1) out vec4 normal;
layout(location = 2) out vec4 position;
// Shininess, and the strength of highlights.
layout(location = 3) out vec4 material;

void main() {
    vec3 texel = texture(colorMap, textureUv).rgb;
    albedo = vec4(texel * tint, 0);
    normal = vec4(normalize(worldNormal), 0);
    position = vec4(worldPosition, 0);
    material = vec4(8 + 56 * tint.r, texel.g, 0, 0);
}

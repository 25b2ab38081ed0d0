#version 450
#extension GL_GOOGLE_include_directive : require
#include "lighting.glsl"

layout(binding = 1) uniform sampler2D albedo;

void main() {
    color = vec4(shade(texture(albedo, textureUv).rgb * tint, normalize(worldNormal), 1.5), 1);
}

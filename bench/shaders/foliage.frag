#version 450
#extension GL_GOOGLE_include_directive : require
#include "lighting.glsl"

layout(binding = 1) uniform sampler2D leaf;

void main() {
    vec4 texel = texture(leaf, textureUv);
    if (texel.a < 0.5) {
        discard;
    }
    vec3 normal = normalize(gl_FrontFacing ? worldNormal : -worldNormal);
    color = vec4(shade(texel.rgb * tint, normal, 0.3 + 0.7 * textureUv.y), 1);
}

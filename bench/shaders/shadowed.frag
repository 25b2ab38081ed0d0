#version 450
#extension GL_GOOGLE_include_directive : require
#include "lighting.glsl"

layout(binding = 1) uniform sampler2DShadow shadowMap;

void main() {
    vec3 normal = normalize(worldNormal);
    vec3 place = (frame.worldToShadow * vec4(worldPosition + 0.03 * normal, 1)).xyz;
    vec2 texel = 1 / vec2(textureSize(shadowMap, 0));
    float sunlight = 0;
    for (int y = -1; y <= 1; ++y) {
        for (int x = -1; x <= 1; ++x) {
            sunlight += texture(shadowMap, vec3(place.xy * 0.5 + 0.5 + vec2(x, y) * texel, place.z));
        }
    }
    bool inMap = all(lessThan(abs(place - vec3(0, 0, 0.5)), vec3(1, 1, 0.5)));
    color = vec4(shade(tint, normal, inMap ? sunlight / 9 : 1), 1);
}

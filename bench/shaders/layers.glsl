// A material of many layers, each with a texture and a branch. Define LAYERS with the macros below.
#include "lighting.glsl"

layout(binding = 1) uniform sampler2D colorMap;

#define ONE_LAYER                                                                        \
    place += albedo.xy * 0.001 + vec2(0.13, 0.07);                                       \
    if (dot(albedo, worldNormal) > -0.3) {                                               \
        albedo = mix(albedo, shade(textureLod(colorMap, place, 1.5).rgb, worldNormal, 1), 0.1); \
    }
#define FIVE_LAYERS ONE_LAYER ONE_LAYER ONE_LAYER ONE_LAYER ONE_LAYER
#define TEN_TIMES(text) text text text text text text text text text text

void main() {
    vec2 place = textureUv;
    vec3 albedo = tint;
    LAYERS
    color = vec4(albedo, 1);
}

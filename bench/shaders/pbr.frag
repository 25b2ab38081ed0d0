#version 450
#extension GL_GOOGLE_include_directive : require
#define VARYING in
#include "frame.glsl"
#include "surface.glsl"

// The sun is one of the lights.
layout(constant_id = 0) const int kLightCount = 4;
layout(constant_id = 1) const int kToneCurve = 0;
layout(constant_id = 2) const bool kCorrelatedVisibility = false;

layout(binding = 1) uniform sampler2D colorMap;
layout(binding = 2) uniform sampler2D normalMap;
// Occlusion, roughness and metalness.
layout(binding = 3) uniform sampler2D surfaceMap;

layout(location = 0) out vec4 color;

const float kPi = 3.14159265;
const vec3 kLampPlaces[5] = {{6, 4, 0}, {-5, 4, 7}, {-4, 4, -8}, {0, 5, 12}, {9, 3, -9}};
const vec3 kLampColors[5] = {{60, 25, 10}, {10, 30, 60}, {20, 50, 20}, {40, 40, 30}, {40, 10, 40}};

// A tangent frame from screen-space derivatives, for meshes that carry no tangents.
vec3 mappedNormal() {
    vec3 normal = normalize(worldNormal);
    vec3 acrossY = cross(dFdy(worldPosition), normal);
    vec3 acrossX = cross(normal, dFdx(worldPosition));
    vec3 tangent = acrossY * dFdx(textureUv.x) + acrossX * dFdy(textureUv.x);
    vec3 bitangent = acrossY * dFdx(textureUv.y) + acrossX * dFdy(textureUv.y);
    float scale = -inversesqrt(max(max(dot(tangent, tangent), dot(bitangent, bitangent)), 1e-20));
    return normalize(mat3(tangent * scale, bitangent * scale, normal) * (texture(normalMap, textureUv).xyz * 2 - 1));
}

float visibility(float lightCosine, float eyeCosine, float alpha) {
    if (kCorrelatedVisibility) {
        float alpha2 = alpha * alpha;
        return 0.5 / (lightCosine * sqrt(mix(eyeCosine * eyeCosine, 1, alpha2)) +
                      eyeCosine * sqrt(mix(lightCosine * lightCosine, 1, alpha2)));
    }
    return 0.25 / (mix(lightCosine, 1, alpha / 2) * mix(eyeCosine, 1, alpha / 2));
}

// Cook-Torrance with the GGX distribution, times the cosine at the light.
vec3 reflected(vec3 normal, vec3 toEye, vec3 toLight, vec3 albedo, float roughness, float metal) {
    vec3 halfway = normalize(toEye + toLight);
    float lightCosine = max(dot(normal, toLight), 0);
    float eyeCosine = max(dot(normal, toEye), 1e-3);
    float halfCosine = max(dot(normal, halfway), 0);
    float alpha = roughness * roughness;
    float spread = halfCosine * halfCosine * (alpha * alpha - 1) + 1;
    float distribution = alpha * alpha / (kPi * spread * spread);
    vec3 fresnel = mix(mix(vec3(0.04), albedo, metal), vec3(1), pow(1 - clamp(dot(halfway, toEye), 0, 1), 5));
    vec3 diffuse = (1 - fresnel) * (1 - metal) * albedo / kPi;
    return (diffuse + fresnel * distribution * visibility(lightCosine, eyeCosine, alpha)) * lightCosine;
}

vec3 toneMap(vec3 light) {
    switch (kToneCurve) {
    case 0: return light / (1 + light);
    case 1: return 1 - exp(-light);
    default: return light * inversesqrt(1 + light * light);
    }
}

void main() {
    vec3 albedo = texture(colorMap, textureUv).rgb * tint;
    vec3 surface = texture(surfaceMap, textureUv).rgb;
    vec3 normal = mappedNormal();
    vec3 toEye = normalize(frame.eye - worldPosition);

    vec3 light = 0.12 * albedo * surface.r + 2.5 * reflected(normal, toEye, frame.toSun, albedo, surface.g, surface.b);
    for (int lamp = 0; lamp < kLightCount - 1; ++lamp) {
        vec3 toLamp = kLampPlaces[lamp] - worldPosition;
        light += kLampColors[lamp] / dot(toLamp, toLamp) *
                 reflected(normal, toEye, normalize(toLamp), albedo, surface.g, surface.b);
    }
    color = vec4(pow(toneMap(light), vec3(1 / 2.2)), 1);
}

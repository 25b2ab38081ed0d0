#version 450

layout(location = 0) in vec3 worldPosition;
layout(location = 1) in vec3 worldNormal;
layout(location = 2) in vec2 textureUv;
layout(location = 3) flat in vec4 material;

layout(binding = 0) uniform Frame {
    mat4 worldToShadow;
    vec4 eye;
    vec4 toSun;
    vec4 haze;
};
// Colour, and in alpha the cracks that glow.
layout(binding = 1) uniform sampler2D surface;
layout(binding = 2) uniform sampler2DShadow shadowMap;

layout(location = 0) out vec4 color;

float sunlight(vec3 normal) {
    vec3 place = (worldToShadow * vec4(worldPosition + 0.02 * normal, 1)).xyz;
    vec2 texel = 1.5 / vec2(textureSize(shadowMap, 0));
    float sum = 0;
    for (int y = -1; y <= 1; ++y) {
        for (int x = -1; x <= 1; ++x) {
            sum += texture(shadowMap, vec3(place.xy * 0.5 + 0.5 + vec2(x, y) * texel, min(place.z, 1)));
        }
    }
    return sum / 9;
}

vec3 sky(vec3 direction) {
    return mix(vec3(0.05, 0.035, 0.03), vec3(0.22, 0.30, 0.48), smoothstep(-0.2, 0.5, direction.y));
}

void main() {
    vec4 texel = texture(surface, textureUv);
    vec3 albedo = texel.rgb * material.rgb;
    vec3 normal = normalize(worldNormal);
    vec3 toEye = normalize(eye.xyz - worldPosition);

    vec3 sun = vec3(2.6, 2.1, 1.6) * sunlight(normal) * max(dot(normal, toSun.xyz), 0);
    float highlight = 1.5 * pow(max(dot(normal, normalize(toSun.xyz + toEye)), 0), 120);
    float fresnel = 0.04 + 0.6 * pow(1 - clamp(dot(normal, toEye), 0, 1), 5);
    vec3 light = albedo * (sun + sky(normal)) + sun * highlight + fresnel * sky(reflect(-toEye, normal));

    // The knot lights what lies around it.
    vec3 toKnot = vec3(0, 1.8, 0) - worldPosition;
    float knotLight = max(dot(normal, normalize(toKnot)), 0) / (2 + dot(toKnot, toKnot));
    light += albedo * vec3(14, 4, 0.8) * knotLight;
    light += material.a * texel.a * vec3(7, 0.9, 0.05) * (1 + vec3(0, 1, 2) * texel.a);

    float fog = smoothstep(8, 24, length(worldPosition.xz));
    color = vec4(mix(1 - exp(-light), haze.rgb, fog), 1);
}

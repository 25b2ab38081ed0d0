#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

layout(binding = 1) uniform sampler2D albedos;
layout(binding = 2) uniform sampler2D normals;
layout(binding = 3) uniform sampler2D positions;
layout(binding = 4) uniform sampler2D materials;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    // Where nothing was drawn, alpha is still 1.
    vec4 albedo = texture(albedos, uv);
    vec3 normal = texture(normals, uv).xyz;
    vec3 position = texture(positions, uv).xyz;
    vec2 material = texture(materials, uv).xy;
    vec3 toEye = normalize(frame.eye - position);
    vec3 light = 0.15 * albedo.rgb;
    for (int lamp = 0; lamp < 8; ++lamp) {
        float radians = 0.785 * lamp + frame.seconds;
        vec3 toLamp = vec3(9 * cos(radians), 4, 9 * sin(radians)) - position;
        vec3 strength = (12 + 10 * cos(lamp + vec3(0, 2, 4))) / dot(toLamp, toLamp);
        toLamp = normalize(toLamp);
        float highlight = material.y * pow(max(dot(normal, normalize(toLamp + toEye)), 1e-3), material.x);
        light += strength * (albedo.rgb * max(dot(normal, toLamp), 0) + highlight);
    }
    color = vec4(mix(light, albedo.rgb, albedo.a), 1);
}

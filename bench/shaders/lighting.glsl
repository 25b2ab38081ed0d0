// The inputs and output of a fragment shader for a surface, and Blinn-Phong light from the sun and the sky.
#define VARYING in
#include "frame.glsl"
#include "surface.glsl"

layout(location = 0) out vec4 color;

vec3 shade(vec3 albedo, vec3 normal, float sunlight) {
    vec3 halfway = normalize(frame.toSun + normalize(frame.eye - worldPosition));
    float diffuse = max(dot(normal, frame.toSun), 0) * sunlight;
    float highlight = pow(max(dot(normal, halfway), 0), 48) * sunlight;
    vec3 ambient = mix(vec3(0.12, 0.1, 0.08), vec3(0.25, 0.3, 0.4), normal.y * 0.5 + 0.5);
    return albedo * (ambient + vec3(1, 0.95, 0.85) * diffuse) + 0.6 * highlight;
}

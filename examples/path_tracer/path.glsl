// What the shaders of one path pass to each other.
#extension GL_EXT_ray_tracing : require
#include "world.glsl"

struct Step {
    vec3 direction; // In which the path goes on.
    float distance; // Negative where it ends.
    vec3 color;     // What it is multiplied by.
    uint seed;
};

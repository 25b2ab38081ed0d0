// What the task and mesh shaders of the meshlet scene share.
#include "frame.glsl"

const uint kTaskSize = 32;

struct Meshlet {
    vec3 centre;
    float radius;
    uint firstVertex;
    uint vertexCount;
    uint firstTriangle;
    uint triangleCount;
};

struct Payload {
    uint instance;
    uint meshlets[kTaskSize];
};

layout(binding = 1) readonly buffer Meshlets { Meshlet meshlets[]; };
// The position, and the size.
layout(binding = 2) readonly buffer Instances { vec4 instances[]; };

taskPayloadSharedEXT Payload payload;

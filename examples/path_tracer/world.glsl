// The world's buffers, the camera and random numbers.
#extension GL_EXT_scalar_block_layout : require

struct Vertex {
    vec3 position;
    vec3 normal;
    vec2 uv;
};

struct Body {
    vec3 tint;
    uint firstIndex;
};

layout(binding = 0) uniform accelerationStructureEXT world;
layout(binding = 1) writeonly buffer Pixels { uint pixels[]; };
layout(binding = 2, scalar) readonly buffer Vertices { Vertex vertices[]; };
layout(binding = 3) readonly buffer Indices { uint indices[]; };
layout(binding = 4) readonly buffer Bodies { Body bodies[]; };

layout(push_constant) uniform View {
    vec4 eye;
    vec4 corner;
    vec4 across;
    vec4 down;
    uvec2 extent;
    uint samples;
    uint bounces;
} view;

const float kNear = 0.001;
const float kFar = 1000;

// From 0 to 1.
float random(inout uint seed) {
    seed = seed * 747796405u + 2891336453u;
    const uint word = (seed >> ((seed >> 28) + 4) ^ seed) * 277803737u;
    return float((word >> 22 ^ word) >> 8) / 16777216;
}

vec3 randomDirection(inout uint seed) {
    const float y = 2 * random(seed) - 1;
    const float angle = 6.2831853 * random(seed);
    const float radius = sqrt(1 - y * y);
    return vec3(radius * cos(angle), y, radius * sin(angle));
}

vec3 directionThrough(vec2 pixel) {
    return normalize(view.corner.xyz + pixel.x * view.across.xyz + pixel.y * view.down.xyz);
}

Vertex vertexAt(uint body, uint triangle, vec2 weights) {
    const uint first = bodies[body].firstIndex + 3 * triangle;
    const Vertex a = vertices[indices[first]];
    const Vertex b = vertices[indices[first + 1]];
    const Vertex c = vertices[indices[first + 2]];
    const vec3 w = vec3(1 - weights.x - weights.y, weights);
    return Vertex(mat3(a.position, b.position, c.position) * w, mat3(a.normal, b.normal, c.normal) * w,
                  mat3x2(a.uv, b.uv, c.uv) * w);
}

void storePixel(uvec2 pixel, vec3 light) {
    pixels[pixel.y * view.extent.x + pixel.x] = packUnorm4x8(vec4(sqrt(light), 1));
}

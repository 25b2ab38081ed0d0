#version 450

// Each invocation follows one point for a while under a quadratic map.
layout(local_size_x = 64) in;
layout(binding = 0) writeonly buffer Pixels { uint pixels[]; };
layout(push_constant) uniform Row {
    float y;
    uint stepCount;
};

void main() {
    vec2 start = vec2(gl_LocalInvocationIndex / 64.0 - 0.7, y);
    vec2 point = start;
    for (uint i = 0; i < stepCount; ++i) {
        point = clamp(vec2(point.x * point.x - point.y * point.y, 2 * point.x * point.y) + start, -2, 2);
    }
    pixels[gl_LocalInvocationIndex] = packUnorm4x8(vec4(point + 0.5, 0, 1));
}

#version 450

layout(points, invocations = 8) in;
layout(points, max_vertices = 128) out;
layout(location = 0) out float number;

// Each invocation puts two points on each of 64 pixels, which carry the pixel's number.
void main() {
    for (int i = 0; i < 128; ++i) {
        number = i % 64 + 0.5;
        gl_Position = vec4(number / 32 - 1, 0, 0, 1);
        gl_PointSize = 1;
        EmitVertex();
    }
}

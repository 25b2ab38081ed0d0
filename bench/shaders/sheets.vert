#version 450

// A list of triangles with no buffers: sheets of 1000 x 500 cells that each fill the picture, from back to front.
layout(location = 0) out vec4 tint;

void main() {
    const ivec2 corners[6] = {{0, 0}, {0, 1}, {1, 0}, {1, 0}, {0, 1}, {1, 1}};
    int cell = gl_VertexIndex / 6;
    int sheet = cell / 500000;
    vec2 place = (ivec2(cell % 1000, cell / 1000 % 500) + corners[gl_VertexIndex % 6]) / vec2(1000, 500);
    gl_Position = vec4(place * 2 - 1, 1 / (sheet + 2.0), 1);
    tint = vec4(1 / 255.0);
}

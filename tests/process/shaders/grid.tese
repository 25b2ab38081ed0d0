#version 450

layout(quads, point_mode) in;

void main() {
    gl_Position = vec4(0);
}

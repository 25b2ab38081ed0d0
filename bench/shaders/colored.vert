#version 450

layout(push_constant) uniform Camera { mat4 toClip; };
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 color;
layout(location = 0) out vec4 tint;

void main() {
    tint = color;
    gl_PointSize = 2;
    gl_Position = toClip * vec4(position, 1);
}

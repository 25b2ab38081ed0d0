#version 450

layout(vertices = 1) out;
layout(push_constant) uniform Constants { float level; };

void main() {
    gl_TessLevelOuter = float[](level, level, level, level);
    gl_TessLevelInner = float[](level, level);
}

#version 450
#extension GL_GOOGLE_include_directive : require
#define LAYERS FIVE_LAYERS
#include "layers.glsl"

#version 450
#extension GL_GOOGLE_include_directive : require
#define LAYERS TEN_TIMES(FIVE_LAYERS)
#include "layers.glsl"

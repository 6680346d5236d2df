// Package ground finds the legs between sites on real ground: inside an area, round keep-out zones,
// and over an elevation map. Its networks depend on nothing but their input. docs/ground.md gives the model.
//
// Places are kept relative to the middle of the sites, which keeps their precision.
package ground

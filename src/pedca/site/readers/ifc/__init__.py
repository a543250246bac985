"""Buildings as IFC models. ifcopenshell turns them into meshes, and all else is measured on those."""

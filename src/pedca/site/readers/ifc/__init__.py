"""Buildings as IFC models. ifcopenshell turns them into meshes, on which everything else is measured."""

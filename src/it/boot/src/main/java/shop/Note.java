package shop;

import org.springframework.data.mongodb.core.mapping.Document;

@Document
public record Note(String id) {}

package shop;

import org.springframework.data.mongodb.repository.MongoRepository;

public interface Notes extends MongoRepository<Note, String> {}

package shop;

import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

@Aspect
@Component
public class Surcharge {
  @Value("${shop.markup}")
  private int amount;

  @Around("execution(int shop.Wages.*(..))")
  Object add(ProceedingJoinPoint call) throws Throwable {
    return (Integer) call.proceed() + amount;
  }
}
